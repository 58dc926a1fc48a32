"""What is planned: networks, scenarios and their settings. Imports nothing else of ours."""
