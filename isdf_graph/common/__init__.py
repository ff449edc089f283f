"""What every other package uses: errors, settings, text, translations and the bundled files."""
