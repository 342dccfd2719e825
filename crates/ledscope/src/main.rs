//! The `ledscope` command.

fn main() -> std::process::ExitCode {
    ledscope::run_command_line()
}
