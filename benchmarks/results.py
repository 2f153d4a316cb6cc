"""Times the reading of other programs' results. Run it as `python -m benchmarks.results`."""

import io
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
import xlsxwriter

from services.files.results import FileOptions, merge, read_results
from services.foundations.settings import MB, Settings

CASES, STEPS, DT_S = 7, 5000, 0.01
TIMES = DT_S * np.arange(1, STEPS + 1)
TABLE_HEAD = (
    "TABLE:  Element Deformations - Links",
    "Story,Unique Name,Link Element,Output Case,Case Type,Step Type,Step Number,U1,U2,U3",
    ",,,,,,,mm,mm,mm",
)


def recorders(folder: Path, elements: int) -> list[FileOptions]:
    """Deformation and force in each case. One file serves for all, since its values do not change the cost."""
    values = np.random.default_rng(0).normal(0, 0.01, (STEPS, elements))
    np.savetxt(file := folder / "recorder.out", np.column_stack([TIMES, values]), "%.6g")
    ids = [str(number) for number in range(elements)]
    return [
        FileOptions(str(file), case=f"wave{case}", unit=unit, elements=ids)
        for case in range(CASES)
        for unit in ("m", "kN")
    ]


def samples(elements: int) -> Iterator[tuple[int, float, float]]:
    for element, values in enumerate(np.random.default_rng(0).normal(0, 10, (elements, STEPS))):
        for time_s, value in zip(TIMES.tolist(), values.tolist(), strict=True):
            yield element, time_s, value


def csv_table(folder: Path, elements: int) -> list[FileOptions]:
    with (file := folder / "table.csv").open("w") as stream:
        stream.writelines(f"{line}\n" for line in TABLE_HEAD)
        for element, time_s, value in samples(elements):
            stream.write(f"1F,{element},{element},wave,NonDirHist,Step By Step,{time_s:.2f},{value:.4f},0,0\n")
    return [FileOptions(str(file))]


def xlsx_table(folder: Path, elements: int) -> list[FileOptions]:
    """The rows are added as text to a small workbook, since a library takes minutes to write them."""
    with xlsxwriter.Workbook(small := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["1F", "wave", "NonDirHist", "Step By Step"])  # shared strings 0 to 3, in a row of notes
        for number, line in enumerate(TABLE_HEAD, 1):
            sheet.write_row(number, 0, line.split(","))
    row = "".join(
        f'<c r="{column}{{0}}" t="s"><v>{value}</v></c>' if is_text else f'<c r="{column}{{0}}"><v>{value}</v></c>'
        for column, value, is_text in zip(
            "ABCDEFGHIJ",
            (0, "{1}", "{1}", 1, 2, 3, "{2:.2f}", "{3:.4f}", 0, 0),
            (1, 0, 0, 1, 1, 1, 0, 0, 0, 0),
            strict=True,
        )
    )
    row = f'<row r="{{0}}" spans="1:10">{row}</row>'
    file = folder / "table.xlsx"
    with zipfile.ZipFile(small) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            before, end, after = source.read(name).decode().partition("</sheetData>")
            with io.TextIOWrapper(target.open(name, "w"), "utf-8") as part:
                part.write(before)
                if end:
                    part.writelines(row.format(number, *each) for number, each in enumerate(samples(elements), 5))
                part.write(end + after)
    return [FileOptions(str(file))]


def measure(entries: list[FileOptions]) -> tuple[int, float, float]:
    """Gives the samples read, the CPU time and the peak memory. That comes from /proc, so this needs Linux."""
    settings, start = Settings(), time.process_time()
    results = merge((read_results(Path(entry.file).read_bytes(), entry, settings) for entry in entries), settings)
    cpu_s = time.process_time() - start
    peak_kb = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return results.samples, cpu_s, peak_kb * 1024 / MB


WRITERS: dict[str, Callable[[Path, int], list[FileOptions]]] = {
    "recorders": recorders,
    "csv": csv_table,
    "xlsx": xlsx_table,
}


@click.command()
@click.option("--elements", type=int, multiple=True, default=(20, 200), show_default=True)
@click.option("--files", type=click.Choice(list(WRITERS)), multiple=True, default=list(WRITERS))
def main(elements: tuple[int, ...], files: tuple[str, ...]) -> None:
    click.echo("| Files | Elements | Samples | Size, MB | CPU, s | Peak memory, MB |\n|---|---|---|---|---|---|")
    for name in files:
        for count in elements:
            with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                entries = WRITERS[name](Path(folder), count)
                size_mb = sum(Path(entry.file).stat().st_size for entry in entries) / MB
                found, cpu_s, peak_mb = fresh.submit(measure, entries).result()
            click.echo(f"| {name} | {count} | {found:,} | {size_mb:.0f} | {cpu_s:.1f} | {peak_mb:.0f} |")


if __name__ == "__main__":
    main()
