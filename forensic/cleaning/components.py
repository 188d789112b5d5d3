"""Connected components of a sparse mask."""

import cv2
import numpy as np

from recognition.arrays import Array


def components(mask: Array) -> tuple[Array, Array, Array]:
    """Labels, boxes with areas, and centres, as OpenCV's `connectedComponentsWithStats` gives them.

    That visits every pixel of the paper too, and so takes three times as long on a page.
    """
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    at = np.flatnonzero(mask).astype(np.int32)
    owner, y = labels.take(at), at // mask.shape[1]
    boxes, centres = np.zeros((count, 5), np.int32), np.zeros((count, 2))
    boxes[:, 4] = np.bincount(owner, minlength=count)
    for axis, places in enumerate((at - y * mask.shape[1], y)):
        first, last = np.full(count, 2**30, np.int32), np.zeros(count, np.int32)
        np.minimum.at(first, owner, places)
        np.maximum.at(last, owner, places)
        boxes[:, axis], boxes[:, axis + 2] = first, last - first + 1
        centres[:, axis] = np.bincount(owner, places, count) / np.maximum(boxes[:, 4], 1)
    boxes[0] = 0, 0, *mask.shape[::-1], mask.size - len(at)
    return labels, boxes, centres
