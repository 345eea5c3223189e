using System.Collections;

namespace Cche2d.Formats.Tables;

/// <param name="Line">Counted from 0.</param>
internal readonly record struct Row(int Line, string[] Cells)
{
    /// <summary>Without the empty cells at its end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>Whether it has two values or more.</summary>
    public bool IsData =>
        Cells.Where(IsValue).Skip(1).Any()
        && !Cells.Any(cell => NumberText.IsTwoNumbers(cell) && !DateText.IsDate(cell));

    public bool IsLabels => Width > 1 && !Cells.Any(IsValue);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Whether a cell is a number, a clock time or a date.</summary>
    public static bool IsValue(string cell) =>
        cell.AsSpan().ContainsAnyInRange('0', '9')
        && (NumberText.IsNumber(cell) || DateText.IsClock(cell) || DateText.IsDate(cell));

    /// <summary>Whether it has values in the same columns as another row.</summary>
    public bool IsShapedLike(Row other)
    {
        var self = this;
        int width = Math.Max(Width, other.Width);
        return Enumerable.Range(0, width).All(column => IsValue(self[column]) == IsValue(other[column]));
    }
}

/// <summary>Rows that are cut into cells each time they are asked for, and so take no memory.</summary>
internal sealed class RowList(Records records, List<int> lines) : IReadOnlyList<Row>
{
    public int Count => lines.Count;

    public Row this[int index] => records.Cut(lines[index]);

    public int Line(int index) => lines[index];

    public T[] Map<T>(Func<Row, T> read)
    {
        var results = new T[Count];
        for (int n = 0; n < results.Length; n++)
        {
            results[n] = read(this[n]);
        }

        return results;
    }

    public IEnumerator<Row> GetEnumerator() => lines.Select(records.Cut).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
