"""Who may change a store from the browser or the JSON API: accounts, and their sessions."""
