from frps_desktop.cli import main

main()
