from isdf_api.cli import main

main()
