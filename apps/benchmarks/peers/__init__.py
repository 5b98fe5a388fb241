"""The other libraries' ways to do Diaulos' jobs, and the checks of everyone's answers."""
