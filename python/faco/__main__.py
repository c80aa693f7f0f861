from faco.cli import main

raise SystemExit(main())
