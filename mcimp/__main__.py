from mcimp.cli import main

main()
