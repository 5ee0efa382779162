//! Joins rendered parts into one output, holding at most one of them.

use std::io::{self, Write};

use super::Renderer;
use crate::report::Summary;

pub struct Writer<'r, W> {
    renderer: &'r dyn Renderer,
    out: W,
    parts: usize,
    /// The first part, while it may turn out to be the only one and stand alone.
    held: Option<String>,
}

impl<'r, W: Write> Writer<'r, W> {
    pub fn new(renderer: &'r dyn Renderer, out: W) -> Self {
        Self { renderer, out, parts: 0, held: None }
    }

    pub fn write(&mut self, part: String) -> io::Result<()> {
        if let Some(first) = self.held.take() {
            self.append(&first)?;
        } else if self.parts == 0 && self.renderer.as_one_of_many(0, &part).is_some() {
            self.held = Some(part);
            return Ok(());
        }
        self.append(&part)
    }

    fn append(&mut self, part: &str) -> io::Result<()> {
        match self.parts {
            0 => self.out.write_all(self.renderer.header().as_bytes())?,
            _ => self.out.write_all(self.renderer.separator().as_bytes())?,
        }
        self.out.write_all(
            self.renderer.as_one_of_many(self.parts, part).as_deref().unwrap_or(part).as_bytes(),
        )?;
        self.parts += 1;
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn finish(mut self, summary: &Summary) -> io::Result<()> {
        match (self.held, self.parts) {
            (Some(only), _) => writeln!(self.out, "{only}")?,
            (None, 0) => self.out.write_all(self.renderer.without_parts(summary).as_bytes())?,
            (None, _) => self.out.write_all(self.renderer.footer(summary).as_bytes())?,
        }
        self.out.flush()
    }
}
