from arboreal.cli.main import main

main()
