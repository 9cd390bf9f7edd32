"""Why a project has no schedule, and the smallest changes found that give it one."""
