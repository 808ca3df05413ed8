"""A model as a project of NASA's DAS 3, in which a user can confirm our figures."""
