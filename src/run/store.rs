//! Holds the resources of a large run as compressed text, with an index of their names.
//!
//! A parsed resource takes several times the memory of its text, and compressed text a fraction of
//! it. So references are checked one part of the run at a time, and only that part and what it leads
//! to are parsed. No file is read twice, so a pipe works too, and a file that changes does no harm.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::ops::Range;

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rustc_hash::FxHashSet;

use super::conclusion::Verdict;
use super::inputs::parse;
use super::links::{self, Links, Name};
use super::threads::map_in_order;
use crate::engine::{Input, Parsed};

pub struct Store {
    blocks: Vec<Block>,
    /// In the order of the names.
    holders: Vec<(Name, Place)>,
    threads: usize,
}

/// The index of a block, and that of a slot in it.
type Place = (u32, u32);

/// The resources of one job: a file, or some lines of one.
pub struct Block {
    /// What holds of each packed resource, but for its text and its line.
    blank: Option<Input>,
    packed: Vec<u8>,
    unpacked_size: usize,
    slots: Vec<Slot>,
    /// Each with the index of its slot. The store takes them for its index.
    names: Vec<(Name, u32)>,
}

enum Slot {
    Packed {
        text: Range<u32>,
        line: Option<usize>,
    },
    /// It has a fault, or differs from the block's blank in some other way.
    Apart(Box<Result<Input, Verdict>>),
}

/// Some resources to report on, in order, with all that their references can lead to.
pub struct Part {
    pub own: Vec<Result<Parsed, Verdict>>,
    pub targets: Vec<Parsed>,
}

impl Block {
    pub fn pack(inputs: Vec<Result<Input, Verdict>>) -> Self {
        let (mut blank, mut text) = (None, Vec::new());
        let (mut slots, mut names) = (Vec::with_capacity(inputs.len()), Vec::new());
        for (index, input) in (0..).zip(inputs) {
            slots.push(Slot::of(&input, &mut blank, &mut text));
            let own_names = input.map(|input| links::names(&parse(input))).unwrap_or_default();
            names.extend(own_names.into_iter().map(|name| (name, index)));
        }
        // Writing to memory cannot fail. If it did, unpacking would report the text as cut off.
        let packed = compress(&text).unwrap_or_default();
        Self { blank, packed, unpacked_size: text.len(), slots, names }
    }

    fn parse(&self, slots: impl IntoIterator<Item = usize>) -> Vec<Result<Parsed, Verdict>> {
        let mut all = Vec::with_capacity(self.unpacked_size);
        let _ = DeflateDecoder::new(&self.packed[..]).read_to_end(&mut all);
        let input = |slot: usize| match &self.slots[slot] {
            Slot::Apart(input) => (**input).clone(),
            Slot::Packed { text, line } => {
                let bytes = all.get(text.start as usize..text.end as usize);
                let (bytes, blank) = bytes.zip(self.blank.as_ref()).ok_or_else(|| {
                    Verdict::Failed("a resource that was kept in memory is cut off".to_owned())
                })?;
                Ok(Input { bytes: bytes.to_vec(), stream_line: *line, ..blank.clone() })
            }
        };
        slots.into_iter().map(|slot| input(slot).map(parse)).collect()
    }

    /// The file and the line, by which the engine orders namesakes.
    fn order_of(&self, slot: u32) -> Option<(&str, Option<usize>)> {
        match &self.slots[slot as usize] {
            Slot::Packed { line, .. } => Some((&self.blank.as_ref()?.name, *line)),
            Slot::Apart(input) => {
                (**input).as_ref().ok().map(|it| (it.name.as_str(), it.stream_line))
            }
        }
    }
}

impl Slot {
    /// Adds the input's bytes to `text`, if it can be packed. The first such input gives the blank.
    fn of(input: &Result<Input, Verdict>, blank: &mut Option<Input>, text: &mut Vec<u8>) -> Self {
        if let Ok(Input { name, bytes, stream_line, fault: None, requirements, placement }) = input
        {
            let blank = blank.get_or_insert_with(|| Input {
                requirements: *requirements,
                placement: placement.clone(),
                ..Input::named(name, Vec::new())
            });
            if blank.name == *name && blank.requirements == *requirements {
                let start = text.len() as u32;
                text.extend(bytes);
                return Self::Packed { text: start..text.len() as u32, line: *stream_line };
            }
        }
        Self::Apart(Box::new(input.clone()))
    }
}

fn compress(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text)?;
    let mut packed = encoder.finish()?;
    packed.shrink_to_fit();
    Ok(packed)
}

impl Store {
    pub fn new(mut blocks: Vec<Block>, threads: usize) -> Self {
        let mut holders = Vec::with_capacity(blocks.iter().map(|block| block.names.len()).sum());
        for (index, block) in (0..).zip(&mut blocks) {
            let names = std::mem::take(&mut block.names).into_iter();
            holders.extend(names.map(|(name, slot)| (name, (index, slot))));
        }
        let order_of = |(block, slot): Place| blocks[block as usize].order_of(slot);
        holders.sort_unstable_by(|(name, place), (other_name, other)| {
            name.cmp(other_name).then_with(|| order_of(*place).cmp(&order_of(*other)))
        });
        // Of resources that no reference can tell apart, the first is the target, and the second
        // shows that it has a rival. The rest bear on no findings but their own.
        let mut last_two = [None, None];
        holders.retain(|&(name, _)| {
            let is_third = last_two == [Some(name); 2];
            last_two = [last_two[1], Some(name)];
            !is_third
        });
        Self { blocks, holders, threads }
    }

    /// The whole run in order, in parts of about `least_bytes` of text.
    pub fn parts(&self, least_bytes: usize) -> impl Iterator<Item = Part> {
        let (mut next, mut room) = (0, least_bytes);
        std::iter::from_fn(move || {
            let (first, mut bytes) = (next, 0);
            while bytes < room && next < self.blocks.len() {
                bytes += self.blocks[next].unpacked_size;
                next += 1;
            }
            if first == next {
                return None;
            }
            let part = self.part(first..next);
            // Where many resources lead to the same targets, those must not be parsed over and
            // over for a few of them at a time.
            let target_bytes: usize = part.targets.iter().map(|it| it.source.text.len()).sum();
            room = least_bytes.max(target_bytes / 2);
            Some(part)
        })
    }

    fn part(&self, blocks: Range<usize>) -> Part {
        let parse_whole = |block: &Block| block.parse(0..block.slots.len());
        let own = map_in_order(self.threads, self.blocks[blocks.clone()].iter(), parse_whole);
        let own: Vec<_> = own.into_iter().flatten().collect();

        let (mut targets, mut followed, mut taken) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut mentions: Vec<u64> = own.iter().flatten().flat_map(mentions_in).collect();
        while !mentions.is_empty() {
            let mut wanted: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            let new_names = mentions.drain(..).filter(|&name| followed.insert(name));
            for (block, slot) in new_names.flat_map(|name| self.holders_of(name)) {
                if !blocks.contains(&(block as usize)) && taken.insert((block, slot)) {
                    wanted.entry(block as usize).or_default().push(slot as usize);
                }
            }
            let threads = self.threads.min(wanted.len());
            let parse_some = |(block, slots): (usize, Vec<usize>)| self.blocks[block].parse(slots);
            for target in map_in_order(threads, wanted.into_iter(), parse_some)
                .into_iter()
                .flatten()
                .flatten()
            {
                mentions.extend(mentions_in(&target));
                targets.push(target);
            }
        }
        Part { own, targets }
    }

    fn holders_of(&self, hash: u64) -> impl Iterator<Item = Place> {
        let first = self.holders.partition_point(|(name, _)| name.hash < hash);
        let holders = self.holders[first..].iter().take_while(move |(name, _)| name.hash == hash);
        holders.map(|(_, place)| *place)
    }
}

fn mentions_in(resource: &Parsed) -> Vec<u64> {
    Links::of(resource).into_mentions()
}
