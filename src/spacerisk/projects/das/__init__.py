"""The project folder of NASA's Debris Assessment Software, version 3."""
