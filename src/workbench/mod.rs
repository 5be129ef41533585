//! The front end in a browser: requests and replies as JSON.
