"""Changes to a scenario's text that keep its comments, its order and every other key."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TypeAlias

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Item, Table

import pavedp_c as pv

# The way to a value, such as ("treatment", 0, "name").
Key: TypeAlias = Sequence[str | int]

# A draft's own remarks on a value, which stop being true once the user has set it.
_MADE_UP = "PLACEHOLDER"
_DRAFT_MARK = re.compile(rf"# (GUESS\b.*|{_MADE_UP}\b:? ?)")


def value_at(settings: Any, key: Key) -> Any:
    """Return a value of plain settings or of a document; None if it has none."""
    for step in key:
        if isinstance(settings, Mapping):
            settings = settings.get(step) if isinstance(step, str) else None
        elif isinstance(settings, list) and isinstance(step, int) and 0 <= step < len(settings):
            settings = settings[step]
        else:
            return None
    return settings


class Document:
    def __init__(self, text: str) -> None:
        try:
            self._root = tomlkit.parse(text)
        except (tomlkit.exceptions.TOMLKitError, RecursionError) as error:
            raise pv.InputError(f"The scenario file must be mended first: {error}.") from None

    @property
    def text(self) -> str:
        return tomlkit.dumps(self._root)

    def get(self, *key: str | int) -> Any:
        value = value_at(self._root, key)
        return value.unwrap() if hasattr(value, "unwrap") else value

    def is_made_up(self, key: Key) -> bool:
        return any(item.trivia.comment.startswith(f"# {_MADE_UP}") for item in self._lines(key))

    def set(self, key: Key, value: Any) -> None:
        """Give a key a value, or remove it if that is None."""
        if value == self.get(*key):
            pass
        elif value is None:
            self._remove(key)
        else:
            holder = self._holder(key)
            with _before_closing_comments(holder):
                holder[key[-1]] = _item(value)
        for item in self._lines(key):
            comment = _DRAFT_MARK.sub("# ", item.trivia.comment, count=1)
            if comment == "# ":
                item.trivia.comment_ws = comment = ""
            item.trivia.comment = comment

    def add(self, name: str, entry: Mapping[str, Any]) -> None:
        """Add an entry to a list of tables, such as a [[treatment]]."""
        entries = self._root.get(name)
        if isinstance(entries, Array):
            entries.append(_item(entry))
            return
        table = tomlkit.table()
        for key, value in entry.items():
            table[key] = _item(value)
        if isinstance(entries, AoT) and entries:
            closing = _take_closing_comments(entries[-1])
            entries[-1].add(tomlkit.nl())
            entries.append(table)
            table.value.body.extend(closing)
        else:
            self._root[name] = AoT([table])

    def follow(self, old: Any, new: Any, key: Key = (), *, insist: bool = False) -> bool:
        """Make the changes that lead from the settings `old` to `new`.

        A value that is no longer the old one is the user's own, and stays unless we `insist`.
        Return whether any stayed.
        """
        own = self.get(*key)
        if old == new or own == new:
            return False
        if all(isinstance(each, dict) for each in (old, new, own)):
            steps: list[Any] = list(old | new)
        elif _are_like_entries(old, new, own):
            steps = list(range(len(new)))
        elif own != old and not insist:
            return True
        else:
            self._replace(key, new)
            return False
        pairs = [(value_at(old, [step]), value_at(new, [step]), (*key, step)) for step in steps]
        return sum(self.follow(*pair, insist=insist) for pair in pairs) > 0

    def _replace(self, key: Key, value: Any) -> None:
        """Set a value that is still a draft's, so that a mark of being made up stays."""
        if len(key) == 1 and isinstance(value, list) and value and isinstance(value[0], dict):
            self.set(key, None)
            for entry in value:
                self.add(str(key[0]), entry)
        elif len(key) == 1 and isinstance(value, dict):
            self.set(key, None)
            for name, item in value.items():
                self.set((*key, name), item)
        else:
            was_made_up = self.is_made_up(key)
            self.set(key, value)
            if was_made_up and (lines := self._lines(key)):
                remark = lines[-1].trivia.comment.removeprefix("# ")
                lines[-1].comment(f"{_MADE_UP}: {remark}" if remark else _MADE_UP)

    def _lines(self, key: Key) -> list[Item]:
        """Return the values along a key that have a line, and so maybe a comment, of their own."""
        items = (value_at(self._root, key[:end]) for end in range(1, len(key) + 1))
        return [x for x in items if isinstance(x, Item) and not isinstance(x, Table | AoT)][:1]

    def _holder(self, key: Key) -> Any:
        """Return the table or list that holds a key. A missing table is made."""
        holder: Any = self._root
        for step, following in pairwise(key):
            is_missing = isinstance(holder, Mapping) and step not in holder
            if is_missing and isinstance(following, str):
                holder[step] = tomlkit.table() if holder is self._root else tomlkit.inline_table()
            holder = value_at(holder, [step])
        fits = isinstance(key[-1], str) and isinstance(holder, Mapping)
        if not fits and value_at(holder, key[-1:]) is None:
            raise pv.InputError("That entry is no longer in the scenario. Reload the page.")
        return holder

    def _remove(self, key: Key) -> None:
        holder, gone = self._holder(key), value_at(self._root, key)
        last = gone[-1] if isinstance(gone, AoT) and gone else gone
        closing = _take_closing_comments(last) if isinstance(last, Table) else []
        remarks = [item for _, item in closing if item.as_string().strip()]
        del holder[key[-1]]
        if isinstance(holder, AoT) and not holder:
            self._holder(key[:-1]).pop(key[-2])
        # Those comments are about what follows. With nothing before them they go to the end.
        if isinstance(holder, AoT) and isinstance(key[-1], int) and key[-1] > 0:
            above = holder[key[-1] - 1]
            if remarks or not any(x.as_string().strip() for _, x in _closing_comments(above)):
                kept = [x for x in _take_closing_comments(above) if x[1].as_string().strip()]
                above.value.body.extend(kept + closing)
        else:
            for remark in remarks:
                self._root.add(remark)


def _item(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _item(item) for key, item in value.items()})
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array
    if type(value) is int and abs(value) >= 10_000:
        return tomlkit.value(f"{value:_}")
    return tomlkit.item(value)


def _are_like_entries(*lists: Any) -> bool:
    """Whether these are lists of tables with the same names in the same order."""
    if not all(isinstance(x, list) and all(isinstance(e, dict) for e in x) for x in lists):
        return False
    first, *others = ([entry.get("name") for entry in each] for each in lists)
    return all(first == names[: len(first)] for names in others) and len(first) == len(lists[1])


def _closing_comments(table: Table) -> list[Any]:
    body = table.value.body
    last = max((at for at, (key, _) in enumerate(body) if key is not None), default=-1)
    return body[last + 1 :]


def _take_closing_comments(table: Table) -> list[Any]:
    """Remove the lines after a table's last key. TOML gives it those that lead the next table."""
    closing = _closing_comments(table)
    del table.value.body[len(table.value.body) - len(closing) :]
    return closing


@contextmanager
def _before_closing_comments(holder: Any) -> Iterator[None]:
    is_table = isinstance(holder, Table) and not isinstance(holder, InlineTable)
    closing = _take_closing_comments(holder) if is_table else []
    yield
    if closing:
        holder.value.body.extend(closing)
