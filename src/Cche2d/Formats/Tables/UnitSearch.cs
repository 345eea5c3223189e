namespace Cche2d.Formats.Tables;

/// <summary>The places where a column's unit may be stated, and what is said when it is in doubt.</summary>
/// <param name="wanted">What the column must hold. Null stands for anything but time.</param>
/// <param name="option">The name under which the user can give the unit.</param>
internal sealed class UnitSearch(Table table, int column, Quantity? wanted, string option)
{
    public const string DepthsAdvice =
        "For depths of rain, give depths=\"ending\" or \"starting\" for the interval that ends or starts "
        + "at each time, or \"cumulative\"";

    private string Remedy => $"Give {option}=, or {option}=\"1\" to take the values as they are";

    public Unit? FromText(string text, bool isGiven)
    {
        var unit = Units.Find(text);
        if (text is "-" or "1" || Suits(unit))
        {
            return unit;
        }

        // A name such as "Q_min" ends in what only looks like a unit of time.
        if (!isGiven && !table.Title(column).IsBracketed && unit?.Quantity == Quantity.Time)
        {
            return FromNotes(isAlone: false);
        }

        string subject = isGiven ? $"{option}={Names.Quote(text)} for" : $"the unit {Names.Quote(text)} of";
        bool isRainDepth = unit?.Quantity == Quantity.Length && wanted == Quantity.Speed;
        string advice = (isRainDepth, isGiven) switch
        {
            (true, _) => DepthsAdvice,
            (_, true) => "Units are spelled as m3/s, cfs, ft, mm/h and h are",
            _ => Remedy,
        };
        throw table.File.Error($"{subject} {table.Describe(column)} {Fault(unit)}. {advice}");
    }

    /// <summary>For a column whose title has no unit.</summary>
    public Unit? FromNotes(bool isAlone)
    {
        // A column that is called a discharge is not in feet, whatever else the notes speak of.
        var likely = wanted ?? table.QuantityOf(column);
        string[] declared =
        [
            .. table.Notes.DeclaredUnits.Where(text =>
                Units.Find(text) is not { } unit || IsTime(unit) == (wanted == Quantity.Time)
            ),
        ];
        if (isAlone && declared is [var only] && Units.Find(only) is not null)
        {
            return FromText(only, isGiven: false);
        }

        string? unknown =
            wanted == Quantity.Time
                ? null
                : declared.FirstOrDefault(text => text != "-" && Units.Find(text) is null);
        string? mention = table.Notes.MentionedUnit(held => Suits(held) && held == (likely ?? held));
        if (Conventions.CodeOf(table, column) is { } code)
        {
            WarnOfSI($"the unit of the parameter code {code} is not known");
        }
        else if (table.Title(column).PossibleUnit is { } possible)
        {
            WarnOfSI($"{Names.Quote(possible)} may be a unit, but is not known");
        }
        else if ((mention ?? unknown) is { } word)
        {
            WarnOfSI($"it mentions {Names.Quote(word)}, but not as the unit of a column");
        }

        return null;
    }

    /// <summary>The column that gives this one's unit, or its parameter code, in each row.</summary>
    public int? ColumnOfUnits(bool isAlone)
    {
        string name = table.Name(column);
        int? own = name == "" ? null : table.Find($"{name} unit", $"{name} units", $"unit {name}");
        if (own is not null || wanted == Quantity.Time)
        {
            return own;
        }

        bool isFollowed = column + 1 < table.Width && HoldsUnits(column + 1);
        int? shared = table.Find(ColumnNames.Unit);
        if (isFollowed)
        {
            return column + 1;
        }

        if (isAlone && shared is { } units && HoldsUnits(units))
        {
            return units;
        }

        if (shared is { } unused && table.Survey[unused].First is { } cell)
        {
            WarnOfSI($"{table.Describe(unused)} has {Names.Quote(cell)}, which is not taken as a unit");
            return null;
        }

        int? codes = table.Find(ColumnNames.Parameter);
        bool hasCodes = codes is not null && table.SampleOf(codes.Value).Any(IsCode);
        return isAlone && hasCodes ? codes : null;

        bool IsCode(string cell) =>
            Conventions.UnitOfCode(cell) is not null
            && (cell.Length == 5 || table.Name(codes!.Value) != "parameter");
    }

    public Unit? ConvertByRow(double[] values, int units)
    {
        Dictionary<string, Unit?> known = [];
        Unit? first = null;
        string text = table.Survey[units].First ?? "";
        foreach (var (n, row) in table.Rows.Index().Where(each => !double.IsNaN(values[each.Index])))
        {
            text = row[units] == "" ? text : row[units];
            if (!known.TryGetValue(text, out var unit))
            {
                unit = known[text] = Units.Find(Conventions.UnitOfCode(text) ?? text);
            }

            first ??= unit;
            if (unit is null || !Suits(unit) || unit.Quantity != first!.Quantity)
            {
                string fault = Suits(unit)
                    ? "is of another kind than in the rows above. Keep one kind to a file"
                    : $"{Fault(unit)}. {Remedy}";
                throw table.File.Error(
                    row.Line,
                    $"the unit {Names.Quote(text)} in {table.Describe(units)} {fault}"
                );
            }

            values[n] *= unit.Factor;
        }

        return first;
    }

    private static bool IsTime(Unit unit) => unit.Quantity == Quantity.Time;

    private bool HoldsUnits(int candidate)
    {
        string[] cells = [.. table.Sample.Select(row => row[candidate])];
        if (ColumnNames.Unit.Contains(table.Name(candidate)))
        {
            return cells.Any(cell => Units.Find(cell) is not null);
        }

        // Elsewhere a letter or two are as likely to be a flag.
        return !ColumnNames.IsRemark(table.Name(candidate)) && cells.All(IsPlainUnit);

        static bool IsPlainUnit(string cell) =>
            cell.Length > 1 && cell != "in" && Units.Find(cell) is { } unit && !IsTime(unit);
    }

    private bool Suits(Unit? unit) => unit is not null && Suits(unit.Quantity);

    private bool Suits(Quantity held) => wanted is null ? held != Quantity.Time : held == wanted;

    private string Fault(Unit? unit)
    {
        string needed = wanted is { } quantity ? $", but one of {Units.Describe(quantity)} is needed" : "";
        return unit is null ? "is not known" : $"is one of {Units.Describe(unit.Quantity)}{needed}";
    }

    private void WarnOfSI(string doubt) =>
        table.Warn($"{doubt}, so {table.Describe(column)} is read as SI. Give {option}= to settle it");
}
