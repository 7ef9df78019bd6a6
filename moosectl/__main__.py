from moosectl.cli.main import main

main()
