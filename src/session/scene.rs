//! What the workbench draws of the session.
