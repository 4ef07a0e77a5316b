//! PDF files as input, and pictures in formats that are not read.
#![cfg(feature = "pdf")]

#[cfg(feature = "cli")]
mod batches;
#[cfg(feature = "cli")]
#[path = "../common/desk.rs"]
mod desk;
mod file;
mod foreign;
mod pages;
mod refusals;
