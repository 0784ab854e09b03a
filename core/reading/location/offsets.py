"""A chainage that is written in two columns: a whole post, and the offset from it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...tables.cells import as_text, distinct

_LONGEST_OFFSET_POSTS = 2


def are_whole(values: np.ndarray) -> bool:
    return not (values[np.isfinite(values)] % 1).any()


def could_be_offsets(values: np.ndarray) -> bool:
    """Whether numbers fill the way from one post to the next, in metres or as a share of it."""
    values = np.abs(values[np.isfinite(values)])
    high = np.quantile(values, 0.9) if len(values) else 0
    is_share = 0.2 <= high < _LONGEST_OFFSET_POSTS and not are_whole(values)
    return bool(is_share or 200 <= high <= 1000 * _LONGEST_OFFSET_POSTS)


def post_and_offset(posts: pd.Series, offsets: np.ndarray) -> pd.Series:
    """As 12+345, or as 12+0.244 where the offsets are shares of the way to the next post."""
    post_code, post_values = distinct(posts)
    offsets = np.nan_to_num(offsets)
    offset_code, offset_values = pd.factorize(offsets)
    code, pairs = pd.factorize(post_code * len(offset_values) + offset_code)
    in_metres = np.quantile(np.abs(offsets), 0.9) > _LONGEST_OFFSET_POSTS
    form = "{:03.0f}" if in_metres else "{:.3f}"
    texts = [
        f"{as_text(post)}+{form.format(offset)}" if as_text(post).strip() else None
        for post, offset in zip(
            post_values[pairs // len(offset_values)], offset_values[pairs % len(offset_values)]
        )
    ]
    return pd.Series(np.array(texts, dtype=object)[code], dtype=object, name=posts.name)
