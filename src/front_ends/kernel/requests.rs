//! Answers the requests of the shell channel.

use serde_json::{Value, json};

use super::wire::PROTOCOL_VERSION;

pub fn kernel_info() -> Value {
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL_VERSION,
        "implementation": "acplab",
        "implementation_version": env!("CARGO_PKG_VERSION"),
        "language_info": {
            "name": "acp",
            "version": env!("CARGO_PKG_VERSION"),
            "mimetype": "text/x-acp",
            "file_extension": ".acp",
            // Of the languages that Jupyter can colour, this one has our comments and primes.
            "codemirror_mode": "julia",
            "pygments_lexer": "julia",
        },
        "banner": concat!("acplab ", env!("CARGO_PKG_VERSION"), ". Type `help` to begin."),
        "help_links": [],
    })
}
