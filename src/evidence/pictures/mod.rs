//! Which states and places a picture shows.
