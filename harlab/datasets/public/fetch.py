"""Downloading a public data set. It stays a zip, which the readers open in place: nothing is unpacked."""

from pathlib import Path
from typing import Any

from harlab.datasets.formats.archives import walk
from harlab.datasets.public.catalogue import data_folder, download_of, find, how_to_get
from harlab.errors import HarlabError, InputError
from harlab.support.disk import replacing


def fetch(name: str, url: str | None = None, sha256: str | None = None, progress: Any = False) -> Path:
    """The path of the data set, downloaded if it is absent. `url` names a mirror.

    `progress` is a progress bar as pooch takes them.
    """
    import pooch

    download = download_of(name)
    if present := find(name):
        return present
    if download.by_hand and not url:
        raise InputError(f"{name} has no fixed download address. {how_to_get(name)}.")
    url, sha256 = url or download.url, sha256 or download.sha256
    target = data_folder() / f"{download.folder}.zip"
    pooch.get_logger().setLevel("WARNING")
    with replacing(target) as partial:
        try:
            downloader = pooch.HTTPDownloader(progressbar=progress, timeout=60, chunk_size=2**16)
            pooch.retrieve(url, sha256 and f"sha256:{sha256}", partial.name, partial.parent, downloader=downloader)
        except OSError as error:
            raise HarlabError(f"Cannot download {url}: {error}. Try again, or save the file as {target}.") from None
        except ValueError:
            raise HarlabError(
                f"{url} does not have the expected checksum, and was not kept. "
                "Try again, or give the checksum of a repacked copy with --sha256."
            ) from None
        try:
            walk(partial)
        except InputError as error:
            raise InputError(f"{str(error).replace(str(partial), url)} Nothing was kept.") from None
    return target
