//! Accepts connections, closes the idle ones, and stops when a signal says so.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use hyper_util::server::graceful::{GracefulShutdown, Watcher};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::time;

use super::routes::Router;
use super::{Limits, Validator};

/// Of the request line and the headers together. A longer head gets 431.
const MOST_HEAD_BYTES: usize = 64 << 10;
/// Enough to parse input that is nested as deeply as is allowed.
const STACK_BYTES: usize = 8 << 20;
/// Accepting fails when the process has too many open files, which trying again at once does not mend.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// Serves until SIGTERM or Ctrl-C, and then finishes the requests that have begun. `on_ready` is
/// called as soon as such a signal would be heeded.
pub fn serve(
    listener: std::net::TcpListener,
    validator: Validator,
    limits: Limits,
    on_ready: impl FnOnce(),
) -> io::Result<()> {
    // One thread moves the bytes. Validation runs on the pool of blocking threads.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .max_blocking_threads(limits.threads)
        .thread_stack_size(STACK_BYTES)
        .enable_all()
        .build()?;
    listener.set_nonblocking(true)?;
    let router = Arc::new(Router::new(validator, limits));
    runtime.block_on(async {
        let (listener, stop) = (TcpListener::from_std(listener)?, stop_signal()?);
        on_ready();
        let open_connections = GracefulShutdown::new();
        run_until(stop, accept(listener, &router, &open_connections)).await;
        log::info!("finishing the requests that have begun");
        open_connections.shutdown().await;
        Ok(())
    })
}

async fn accept(listener: TcpListener, router: &Arc<Router>, open_connections: &GracefulShutdown) {
    let places = Arc::new(Semaphore::new(router.limits.connections));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        match listener.accept().await {
            Ok((stream, _)) => {
                let (router, shutdown) = (Arc::clone(router), open_connections.watcher());
                tokio::spawn(async move {
                    converse(stream, router, shutdown).await;
                    drop(place);
                });
            }
            Err(error) => {
                log::warn!("cannot accept a connection: {error}");
                time::sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }
}

/// Between two requests it is the client's turn: to read the last answer, and to send the next head.
/// One time limit on that turn ends idle connections, slow heads and answers that nobody reads.
async fn converse(stream: TcpStream, router: Arc<Router>, shutdown: Watcher) {
    // Without this, the last part of an answer can wait for the client's delayed acknowledgement.
    if let Err(error) = stream.set_nodelay(true) {
        log::debug!("cannot turn off Nagle's algorithm: {error}");
    }
    let timeout = router.limits.timeout;
    let (turn, clients_turn_since) = watch::channel(Some(Instant::now()));
    let service = service_fn(move |request| {
        let (router, turn) = (Arc::clone(&router), turn.clone());
        async move {
            turn.send_replace(None);
            let response = router.respond(request).await;
            turn.send_replace(Some(Instant::now()));
            Ok::<_, Infallible>(response)
        }
    });
    let connection = http1::Builder::new()
        .max_buf_size(MOST_HEAD_BYTES)
        .half_close(true)
        .serve_connection(TokioIo::new(stream), service);
    let mut connection = pin!(shutdown.watch(connection));
    let mut time_left = timeout;
    while !time_left.is_zero() && time::timeout(time_left, &mut connection).await.is_err() {
        let waited = clients_turn_since.borrow().map_or(Duration::ZERO, |since| since.elapsed());
        time_left = timeout.saturating_sub(waited);
    }
}

/// Drops `work` as soon as `stop` is ready.
async fn run_until(stop: impl Future<Output = ()>, work: impl Future<Output = ()>) {
    let (mut stop, mut work) = (pin!(stop), pin!(work));
    poll_fn(|context| match stop.as_mut().poll(context) {
        Poll::Ready(()) => Poll::Ready(()),
        Poll::Pending => work.as_mut().poll(context),
    })
    .await;
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut signals = [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?];
    Ok(poll_fn(move |context| {
        let has_come = signals.iter_mut().any(|signal| signal.poll_recv(context).is_ready());
        if has_come { Poll::Ready(()) } else { Poll::Pending }
    }))
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut signal = tokio::signal::windows::ctrl_c()?;
    Ok(poll_fn(move |context| signal.poll_recv(context).map(drop)))
}
