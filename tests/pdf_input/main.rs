//! PDF files as input, and pictures in formats that are not read.
#![cfg(feature = "pdf")]

#[cfg(feature = "cli")]
mod batches;
mod file;
mod foreign;
mod pages;
mod refusals;
