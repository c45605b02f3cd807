fn main() -> std::process::ExitCode {
    dinrail::main()
}
