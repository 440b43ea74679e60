from blockplan._cli import main

main(prog_name="blockplan")
