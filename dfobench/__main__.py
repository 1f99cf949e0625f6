from dfobench.cli import main

main(prog_name="dfobench")
