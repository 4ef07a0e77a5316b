//! Help, the version, completions, man pages and exit statuses.

use super::Desk;

const COMMANDS: [&str; 5] = ["trace", "font", "fit", "completions", "man"];

#[test]
fn every_command_has_help_and_a_man_page() {
    let desk = Desk::with(&[]);
    for line in ["-h", "--help", "help", "man"] {
        let text = desk.print(line);
        assert!(COMMANDS.iter().all(|command| text.contains(command)), "{line}");
    }
    desk.print("man -o short");
    desk.print("man --output long");
    assert_eq!(desk.text("short/punchcut.1"), desk.print("man"));
    for command in COMMANDS {
        for line in
            [format!("{command} -h"), format!("{command} --help"), format!("help {command}")]
        {
            assert!(desk.print(&line).contains(&format!("punchcut {command}")), "{line}");
        }
        let page = desk.text(&format!("long/punchcut-{command}.1"));
        assert!(page.contains(".TH") && page == desk.print(&format!("man {command}")), "{command}");
    }
}

#[test]
fn the_version_is_the_crates() {
    for flag in ["-V", "--version"] {
        assert_eq!(
            Desk::with(&[]).print(flag),
            format!("punchcut {}\n", env!("CARGO_PKG_VERSION"))
        );
    }
}

#[test]
fn each_shell_completes_the_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = Desk::with(&[]).print(&format!("completions {shell}"));
        assert!(script.contains("corner-angle"), "{shell}");
    }
}

#[test]
fn a_missing_file_is_status_1_and_wrong_usage_is_2() {
    for command in ["trace", "font", "fit"] {
        let status = |rest| Desk::with(&[]).run(&format!("{command} {rest}")).status.code();
        assert_eq!([status("none"), status("none --nonsense")], [Some(1), Some(2)], "{command}");
    }
}
