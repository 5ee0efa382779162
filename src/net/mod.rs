//! All the code that opens a socket: the package registry and the terminology server.
