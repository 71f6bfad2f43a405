"""The table of goals. The first is the default."""

from pairwell.goals.goal import Goal, Planner
from pairwell.goals.groups.goal import Groups
from pairwell.goals.popular.goal import Popular
from pairwell.goals.ranks.goal import Ranks
from pairwell.goals.slots.goal import Slots
from pairwell.goals.stable.goal import Stable
from pairwell.goals.trade.goal import Trade

GOALS: dict[str, Goal] = {goal.name: goal for goal in (Stable(), Ranks(), Popular(), Trade())}
DEFAULT_GOAL = next(iter(GOALS))

# What `check` may be asked, and the goal that answers.
NOTIONS = {notion: goal for goal in GOALS.values() for notion in goal.notions}

# The goals whose results are not pairs. A job takes the first that its options ask for.
PLANNERS: dict[str, Planner] = {planner.name: planner for planner in (Slots(), Groups())}
EVERY_GOAL: dict[str, Goal | Planner] = {**GOALS, **PLANNERS}
