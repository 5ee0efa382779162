//! Plain HTTP through a proxy.
//!
//! ureq asks a proxy for a tunnel even to port 80, which most refuse. What they expect is the request
//! itself, with the whole URL in its first line (RFC 9112, section 3.2.2).

use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport};

/// Puts a server's origin before the path of the one request that each connection carries.
#[derive(Debug)]
pub struct ForwardTo(pub String);

#[derive(Debug)]
pub struct Forwarding<T> {
    proxy: T,
    /// Taken once it is sent.
    origin: Option<String>,
}

impl<T: Transport> Connector<T> for ForwardTo {
    type Out = Forwarding<T>;

    fn connect(
        &self,
        _: &ConnectionDetails,
        proxy: Option<T>,
    ) -> Result<Option<Self::Out>, ureq::Error> {
        Ok(proxy.map(|proxy| Forwarding { proxy, origin: Some(self.0.clone()) }))
    }
}

impl<T: Transport> Transport for Forwarding<T> {
    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), ureq::Error> {
        let Some(origin) = self.origin.take() else {
            return self.proxy.transmit_output(amount, timeout);
        };
        let output = self.proxy.buffers().output();
        let path = output[..amount].iter().position(|&byte| byte == b'/').unwrap_or(amount);
        let head = [&output[..path], origin.as_bytes(), &output[path..amount]].concat();
        let room = output.get_mut(..head.len());
        room.ok_or(ureq::Error::BadUri("the URL is too long".into()))?.copy_from_slice(&head);
        self.proxy.transmit_output(head.len(), timeout)
    }

    fn buffers(&mut self) -> &mut dyn Buffers {
        self.proxy.buffers()
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, ureq::Error> {
        self.proxy.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.proxy.is_open()
    }

    fn is_tls(&self) -> bool {
        self.proxy.is_tls()
    }
}
