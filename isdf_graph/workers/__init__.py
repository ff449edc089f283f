"""The processes in which the server runs queries and checks, so that it can stop them."""
