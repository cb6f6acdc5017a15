from cointegrate.service.cli import main

main()
