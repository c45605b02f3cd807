//! Faults of the host. `tests/clients/test_disks.py` has those that need a file system of their own.

mod deaths;
mod descriptors;
mod drive;
mod mischief;
mod notifications;
mod service;
mod streams;
mod time;
