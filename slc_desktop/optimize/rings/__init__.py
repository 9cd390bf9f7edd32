"""The ring schedule: guided by a unit schedule, and then improved for NPV."""
