//! Gives each note-on of a file an id, and a note-off that ends it and no other.
//!
//! Live, a note-off ends whatever sounds on its key. In a file two notes on one key may touch or
//! overlap, and looking ahead tells that from a note-on that was sent twice.

use std::collections::BTreeMap;

use super::sequence::Timed;
use maemi_engine::engine::{Address, Event, Note};

/// A note-on or a note-off.
#[derive(Clone, Copy)]
struct Edge {
    /// Among the events. For a note-on this is also its id.
    index: usize,
    track: usize,
    is_on: bool,
}

/// The events in order of time, with their notes paired.
pub fn pair_notes(events: &[Timed<Event>]) -> Vec<(f64, Event)> {
    let mut keys: BTreeMap<(u8, u8), Vec<Edge>> = BTreeMap::new();
    for (index, &Timed { track, message, .. }) in events.iter().enumerate() {
        let (key, is_on) = match message {
            Event::NoteOn { note, .. } => ((note.channel, note.key), true),
            Event::NoteOff(Address { channel: Some(channel), key: Some(key), .. }) => {
                ((channel, key), false)
            }
            _ => continue,
        };
        keys.entry(key).or_default().push(Edge { index, track, is_on });
    }
    // For each event, the notes that end just before it.
    let mut endings: BTreeMap<usize, Vec<Address>> = BTreeMap::new();
    for ((channel, key), edges) in keys {
        for (on, end) in ends(&edges) {
            let address = Address { channel: Some(channel), key: Some(key), id: Some(on as i32) };
            endings.entry(before_touching_note(&edges, on, end, events)).or_default().push(address);
        }
    }
    let mut paired = Vec::with_capacity(events.len());
    for (index, &Timed { time_s, message, .. }) in events.iter().enumerate() {
        let ended = endings.remove(&index).into_iter().flatten();
        paired.extend(ended.map(|address| (time_s, Event::NoteOff(address))));
        match message {
            Event::NoteOn { note, velocity_nrm } => {
                let note = Note { id: Some(index as i32), ..note };
                paired.push((time_s, Event::NoteOn { note, velocity_nrm }));
            }
            Event::NoteOff(_) => {}
            other => paired.push((time_s, other)),
        }
    }
    paired
}

/// Each note-on of one key, and the event at which it ends.
fn ends(edges: &[Edge]) -> Vec<(usize, usize)> {
    let mut by_track = edges.to_vec();
    by_track.sort_by_key(|edge| edge.track);
    let (mut pairs, mut unpaired) = (Vec::new(), Vec::new());
    for track in by_track.chunk_by(|a, b| a.track == b.track) {
        unpaired.extend(pair(track, &mut pairs));
    }
    unpaired.sort_by_key(|edge| edge.index);
    // A note-on with no off of its own ends at whatever next happens on its key.
    for doubled in pair(&unpaired, &mut pairs).into_iter().filter(|edge| edge.is_on) {
        let next = edges.get(edges.partition_point(|edge| edge.index <= doubled.index));
        pairs.extend(next.map(|next| (doubled.index, next.index)));
    }
    pairs
}

/// Adds the pairs, the first on with the first off, and returns the edges that are left over.
fn pair(edges: &[Edge], pairs: &mut Vec<(usize, usize)>) -> Vec<Edge> {
    let (mut open, mut stray, mut ons, mut offs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    // Matched as brackets are, the surplus is the earlier of two note-ons, however many follow.
    for &edge in edges {
        if edge.is_on {
            open.push(edge);
        } else if let Some(on) = open.pop() {
            ons.push(on.index);
            offs.push(edge.index);
        } else {
            stray.push(edge);
        }
    }
    ons.sort_unstable();
    pairs.extend(ons.into_iter().zip(offs));
    [open, stray].concat()
}

/// Where a note ends as the next one starts, the end goes first, whichever the file has first.
fn before_touching_note(edges: &[Edge], on: usize, end: usize, events: &[Timed<Event>]) -> usize {
    let first = edges.partition_point(|edge| events[edge.index].time_s < events[end].time_s);
    if events[on].time_s < events[end].time_s { edges[first].index } else { end }
}
