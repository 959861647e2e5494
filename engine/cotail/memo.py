"""Methods that remember their answers."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])
_ABSENT = object()


def remembered(most: int) -> Callable[[Method], Method]:
    """Keep a method's ``most`` latest answers, by its arguments, which must be hashable.

    The answers are a plain dict on the instance. So, unlike ``lru_cache`` on a bound method, they
    pickle with it, and make no reference cycle that would keep a large fit in memory.
    """

    def decorate(method: Method) -> Method:
        attribute = f"_answers_of_{method.__name__}"

        @wraps(method)
        def look_up(self: Any, *args: Any, **named: Any) -> Any:
            answers, key = vars(self).setdefault(attribute, {}), (args, tuple(named.items()))
            # Each step is one operation on the dict, so threads can at worst repeat some work.
            answer = answers.pop(key, _ABSENT)
            if answer is _ABSENT:
                answer = method(self, *args, **named)
            answers[key] = answer
            for stale in list(answers)[::-1][most:]:
                answers.pop(stale, None)
            return answer

        return cast(Method, look_up)

    return decorate
