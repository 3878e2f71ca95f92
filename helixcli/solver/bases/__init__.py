"""The basis functions in which a drawing's current is expanded. `choice` picks the quickest that suits it."""
