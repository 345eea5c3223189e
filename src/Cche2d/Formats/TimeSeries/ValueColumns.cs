using Cche2d.Formats.Tables;

namespace Cche2d.Formats.TimeSeries;

/// <summary>The columns of a table that may hold a series' values, and the one that does.</summary>
internal sealed class ValueColumns
{
    private readonly Table table;
    private readonly Column[] filled;

    /// <summary>Those meant for values that have none. No other takes their place in silence.</summary>
    private readonly Column[] empty;

    public ValueColumns(Table table, Column[] timeColumns)
    {
        this.table = table;
        Column[] numeric = [.. table.ValueColumns.Except(timeColumns)];

        // The second of two columns holds the values, whatever it is called.
        filled = table.Columns.Length == 2 ? numeric : [.. numeric.Where(n => !n.IsRemark && !IsLabel(n))];
        empty = [.. table.Columns.Where(column => !column.HoldsValues && IsMeantForValues(column))];

        bool IsLabel(Column column) =>
            column.Index < timeColumns[0].Index && column != numeric[^1] && IsSerial(column);
    }

    /// <summary>Whether a unit that the file gives for no column can only be this one's.</summary>
    public bool IsAlone(Column column) => filled.Length <= 1 || IsCalledValue(column);

    public Column Choose(Quantity? wanted)
    {
        bool hasUsgsDischarge = filled.Concat(empty).Any(column => Conventions.UnitOf(column) == "cfs");
        var sought = wanted ?? (hasUsgsDischarge ? Quantity.Discharge : null);
        bool areAllVague = filled.All(column => IsCalledValue(column) || column.Holds() is null);
        var chosen = Only(column => sought is not null && column.Holds() == sought)
            ?? Only(_ => true)
            ?? Only(column => areAllVague && IsCalledValue(column))
            ?? throw table.Error(WhyNone());
        bool isMisnamed = (chosen.Holds() ?? wanted) != wanted && chosen.StatedUnit() == "";
        if (wanted is { } quantity && isMisnamed && table.Options.Unit is null)
        {
            throw table.Error(
                $"{chosen} is not named as a {Units.Describe(quantity)}. Give column= if it is one"
            );
        }

        if (sought is null && empty.Length > 0 && !empty.Contains(chosen))
        {
            throw table.Error(
                $"there is no number in {Column.Describe(empty)}. Give column= to read {chosen}"
            );
        }

        return chosen;
    }

    private static bool IsCalledValue(Column column) => column.IsCalled(ColumnNames.Value);

    /// <summary>A column of text that is called only Q is as likely to give the quality.</summary>
    private static bool IsMeantForValues(Column column) =>
        column.Title.Text.Length > 1
        && !column.IsRemark
        && (column.Holds() is not null || IsCalledValue(column));

    /// <summary>Whether a column numbers the rows, or has the station's number in each.</summary>
    private static bool IsSerial(Column column)
    {
        bool counts = column.Sample.Take(20).Index().All(cell => cell.Item == $"{cell.Index + 1}");
        bool isStation =
            column is { Varies: false, First.Length: > 4 } && column.First.All(char.IsAsciiDigit);
        return column.Holds() is null && (counts || isStation);
    }

    /// <summary>An empty column that fits is chosen if no other does, so that the error names it.</summary>
    private Column? Only(Func<Column, bool> fits) =>
        filled.Any(fits) ? filled.Only(fits) : empty.FirstOrDefault(fits);

    private string WhyNone() =>
        filled.Length == 0
            ? "it has times, but no column of values"
            : $"it has several columns of values: {Column.Describe(filled)}. Give column= to choose one";
}
