from _semiex_command import main

main()
