using Cche2d.Formats.Tables;

namespace Cche2d.Formats.TimeSeries;

/// <summary>The columns of a table that may hold a series' values, and the one that does.</summary>
internal sealed class ValueColumns
{
    private readonly Table table;
    private readonly int[] filled;

    /// <summary>Those that are meant for values but have none. No other takes their place in silence.</summary>
    private readonly int[] empty;

    public ValueColumns(Table table, int[] timeColumns)
    {
        this.table = table;
        int[] numeric = [.. table.ValueColumns.Except(timeColumns)];

        // The second of two columns holds the values, whatever it is called.
        filled =
            table.Width == 2 ? numeric : [.. numeric.Where(column => !IsRemark(column) && !IsLabel(column))];
        empty =
        [
            .. table.Columns.Where(column => !table.Survey[column].HoldsValues && IsMeantForValues(column)),
        ];

        bool IsLabel(int column) => column < timeColumns[0] && column != numeric[^1] && IsSerial(column);
    }

    /// <summary>Whether a unit that the file gives for no column can only be this one's.</summary>
    public bool IsAlone(int column) => filled.Length <= 1 || IsCalledValue(column);

    public int Choose(Quantity? wanted)
    {
        bool hasUsgsDischarge = filled
            .Concat(empty)
            .Any(column => Conventions.UnitOf(table, column) == "cfs");
        var sought = wanted ?? (hasUsgsDischarge ? Quantity.Discharge : null);
        bool areAllVague = filled.All(column => IsCalledValue(column) || table.QuantityOf(column) is null);
        int chosen = Only(column => sought is not null && table.QuantityOf(column) == sought)
            ?? Only(_ => true)
            ?? Only(column => areAllVague && IsCalledValue(column))
            ?? throw table.File.Error(WhyNone());

        bool isMisnamed = wanted is not null && (table.QuantityOf(chosen) ?? wanted) != wanted;
        if (isMisnamed && table.StatedUnit(chosen) == "")
        {
            table.Warn(
                $"{table.Describe(chosen)} is read as {Units.Describe(wanted!.Value)}, despite its name"
            );
        }
        else if (sought is null && empty.Length > 0 && !empty.Contains(chosen))
        {
            table.Warn($"{table.Describe(chosen)} is read, as there is no number in {table.Describe(empty)}");
        }

        return chosen;
    }

    /// <summary>An empty column that fits is chosen if no other does, so that the error names it.</summary>
    private int? Only(Func<int, bool> fits) =>
        filled.Any(fits) ? filled.OnlyOrNull(fits) : empty.FirstOrNull(fits);

    private string WhyNone() =>
        filled.Length == 0
            ? "it has times, but no column of values"
            : $"it has several columns of values: {table.Describe(filled)}. Give column= to choose one";

    private bool IsRemark(int column) => ColumnNames.IsRemark(table.Name(column));

    private bool IsCalledValue(int column) => ColumnNames.Value.Contains(table.Name(column));

    /// <summary>A column of text that is called only Q is as likely to give the quality.</summary>
    private bool IsMeantForValues(int column) =>
        table.Title(column).Text.Length > 1
        && !IsRemark(column)
        && (table.QuantityOf(column) is not null || IsCalledValue(column));

    /// <summary>Whether a column numbers the rows, or has the station's number in each.</summary>
    private bool IsSerial(int column)
    {
        string[] cells = [.. table.SampleOf(column).Take(20)];
        bool counts = cells.Index().All(cell => cell.Item == $"{cell.Index + 1}");
        bool isConstant = table.Survey[column].FirstChange is null;
        bool isStation = isConstant && cells is [{ Length: > 4 } number, ..] && number.All(char.IsAsciiDigit);
        return table.QuantityOf(column) is null && (counts || isStation);
    }
}
