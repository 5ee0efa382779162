//! The language server.

/// Serves one client on standard input and output, until it leaves.
pub fn serve() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    Err("there is no language server yet".into())
}
