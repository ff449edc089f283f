"""The ready-made questions. Each is a `.rq` file in this folder."""
