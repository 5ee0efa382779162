//! Tells by its name or its content what a stream holds: one resource, NDJSON, or an archive.

mod archive;
mod content;
mod layout;
mod lines;
mod open;

pub use self::archive::{for_each_member, unpack_now, unpack_on_thread};
pub use self::content::{Batch, Batches, Content, only, whole};
pub use self::layout::{Layout, is_passed_over, is_publishers, layout};
pub use self::lines::mark_lines_among_resources;
pub use self::open::{Opened, Stream, has_lines, has_resource_on_a_line, is_ndjson, open};
