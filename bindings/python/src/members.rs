//! Lists and random draws, as Python's iterators.

use crate::arguments::{FamilyArguments, Integer, natural};
use crate::errors::exception;
use crate::fork::ProcessLocal;
use crate::rack::Rack;
use crate::steps::Steps;
use crate::task::{Effort, POLL_INTERVAL};
use medial_core::{Class, Member, WalkAhead};
use medial_library::{Argument, Drawing, List, Members, Result, Shard, parse};
use pyo3::prelude::*;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

fn members(size: &Integer, family: &FamilyArguments, fibres: Option<&str>) -> Result<Members> {
    let class = family
        .classes
        .as_deref()
        .map(parse::one_class)
        .transpose()?;
    Ok(Members {
        size: natural(Argument::Size, size)?,
        class: class.unwrap_or(Class::MEDIAL),
        choices: family.choices()?,
        fibres: fibres.map(parse::fibres).transpose()?,
    })
}

fn shard_of(index: &Integer, count: &Integer) -> Result<Shard> {
    let index: u64 = natural(Argument::Shard, index)?;
    let count: u64 = natural(Argument::Shard, count)?;
    let shard = format!("{index}/{count}").parse();
    shard.map_err(|_| Argument::Shard.refusal("give (i, m), with i from 0 to m − 1"))
}

/// The thread that makes a list's members, and how many have been taken from it.
struct Walk {
    /// The mutex is never locked: it only lets the object pass between Python's threads.
    members: Mutex<WalkAhead<Member>>,
    taken: u64,
}

impl Walk {
    /// The member at this place in the list. Ctrl-C raises only while it has to wait or pass over.
    fn member_at(&mut self, py: Python, place: u64) -> PyResult<Option<Member>> {
        let members = self.members.get_mut();
        let members = members.unwrap_or_else(PoisonError::into_inner);
        loop {
            if members.is_ready(Duration::ZERO) || py.detach(|| members.is_ready(POLL_INTERVAL)) {
                let Some(member) = members.next() else {
                    return Ok(None);
                };
                self.taken += 1;
                if self.taken > place {
                    return Ok(Some(member));
                }
            }
            py.check_signals()?;
        }
    }
}

/// One rack or quandle from each isomorphism class. At its end it is checked against the Burnside
/// count.
#[pyclass(module = "medial._native")]
pub struct Listing {
    list: List,
    /// It starts when a member is wanted, and again if a fork or Ctrl-C has taken it away.
    walk: Option<ProcessLocal<Walk>>,
    listed: u64,
    has_passed_check: bool,
}

impl Listing {
    fn next_member(&mut self, py: Python) -> PyResult<Option<Member>> {
        loop {
            if let Some(walk) = self.walk.as_mut().and_then(ProcessLocal::get_mut) {
                let member = walk.member_at(py, self.listed);
                if member.is_err() {
                    // The walk is in a long search, which ends when it is dropped.
                    self.walk = None;
                }
                return member;
            }
            self.walk = Some(ProcessLocal::new(Walk {
                members: Mutex::new(self.list.members()),
                taken: 0,
            }));
        }
    }
}

#[pymethods]
impl Listing {
    #[new]
    fn new(
        size: Integer,
        family: FamilyArguments,
        fibres: Option<&str>,
        shard: Option<(Integer, Integer)>,
    ) -> PyResult<Self> {
        let members = members(&size, &family, fibres).map_err(exception)?;
        let shard = match shard {
            Some((index, count)) => shard_of(&index, &count).map_err(exception)?,
            None => Shard::WHOLE,
        };
        Ok(Self {
            list: members.list(shard).map_err(exception)?,
            walk: None,
            listed: 0,
            has_passed_check: false,
        })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.has_passed_check {
            return Ok(None);
        }
        // A loop in C, such as that of `list`, does not look for signals itself.
        py.check_signals()?;
        if let Some(member) = self.next_member(py)? {
            self.listed += 1;
            return Rack::of(member, None).into_object(py).map(Some);
        }
        let list = self.list.clone();
        let listed = self.listed;
        let check = move || list.check_length(listed, &list.burnside_count()?);
        Effort::Heavy.run(py, check)?.map_err(exception)?;
        self.has_passed_check = true;
        self.walk = None;
        Ok(None)
    }
}

/// Independent draws, in which each isomorphism class is as likely as any other.
#[pyclass(module = "medial._native")]
pub struct Draws {
    draws: Steps<Drawing>,
    /// The seed that gives these draws again.
    #[pyo3(get)]
    seed: u64,
}

#[pymethods]
impl Draws {
    #[new]
    fn new(
        py: Python,
        size: Integer,
        family: FamilyArguments,
        fibres: Option<&str>,
        count: Integer,
        seed: Option<Integer>,
    ) -> PyResult<Self> {
        let members = members(&size, &family, fibres).map_err(exception)?;
        let count = natural(Argument::Draws, &count).map_err(exception)?;
        let seed = seed.map(|seed| natural(Argument::Seed, &seed));
        let seed = seed.transpose().map_err(exception)?;
        let drawing = Effort::Heavy.run(py, move || members.draw(count, seed))?;
        let drawing = drawing.map_err(exception)?;
        Ok(Self {
            seed: drawing.seed(),
            draws: Steps::new(drawing, Effort::Heavy),
        })
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(mesh) = self.draws.next(py)? else {
            return Ok(None);
        };
        let rack = Rack::of(mesh.map_err(exception)?, None);
        rack.into_object(py).map(Some)
    }
}
