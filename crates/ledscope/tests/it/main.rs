//! The command and the library, as users meet them. `make test` installs the programs that these tests run.

mod captures;
mod chips;
mod command;
mod comparing;
mod config;
mod coverage;
mod docs;
mod files;
mod gate;
mod library;
mod panels;
mod pictures;
mod prove;
mod ratings;
mod recognition;
mod report_page;
mod rtl;
mod rule_examples;
mod scripts;
mod sim;
mod sim_languages;
mod sim_processes;
mod sim_projects;
mod sim_tools;
mod support;
mod volts;
