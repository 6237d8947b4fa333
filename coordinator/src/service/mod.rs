//! The coordinator as a server. Each call becomes an event for the machine, or a read of the store.
//!
//! | Module | Job |
//! |---|---|
//! | `server` | The [`Coordinator`]: opening it, serving, and stopping |
//! | `grpc` | The services for clients, workers and the owner |
//! | `http` | The dashboard, reports and metrics |
//! | `connections` | Accepting connections, and closing unused ones |
//! | `queries` | What both gRPC and HTTP ask about a job |
//! | `auth` | The token check |
//! | `pool` | Slow work for a caller, a few at a time |

mod auth;
mod connections;
mod grpc;
mod http;
mod pool;
mod queries;
mod server;

pub use server::{Coordinator, ServeError, Serving};
