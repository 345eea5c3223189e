namespace Cche2d.Formats.Tables;

/// <summary>
/// Finds a column's unit. The user's word comes first, then the title, a column of units, and the notes.
/// A unit that may be meant but is not used gives an error, or a warning if SI is the likelier.
/// </summary>
/// <remarks>The parameters are those of <see cref="ColumnUnits.InSI"/>.</remarks>
internal sealed class UnitSearch(Column column, Quantity? wanted, string option, bool isAlone)
{
    public const string DepthsAdvice =
        "For depths of rain, give depths=\"ending\" or \"starting\" for the interval that ends or starts "
        + "at each time, or \"cumulative\"";

    private readonly Table table = column.Table;

    private string Remedy => $"Give {option}=, or {option}=\"1\" to take the values as they are";

    /// <summary>Takes the values to SI, and gives the unit that they had.</summary>
    public Unit? Convert(double[] values, string? given)
    {
        string text = given ?? column.StatedUnit();
        if (text == "" && ColumnOfUnits() is { } units)
        {
            return ConvertByRow(values, units);
        }

        // A name such as "Q_min" ends in what only looks like a unit of time.
        bool isName = given is null && !column.Title.IsBracketed && Units.Find(text) is { IsTime: true };
        bool isUnstated = text == "" || (isName && wanted != Quantity.Time);
        var unit = isUnstated ? FromNotes(isAlone && text == "") : FromText(text, given is not null);
        foreach (ref double value in values.AsSpan())
        {
            value *= unit?.Factor ?? 1;
        }

        return unit;
    }

    /// <summary>Unless its title says so, a letter or two are as likely to be a flag.</summary>
    private static bool HoldsUnits(Column other) =>
        other.IsCalled(ColumnNames.Unit)
            ? other.Sample.Any(cell => Units.FindLoosely(cell) is not null)
            : !other.IsRemark
                && other.Table.Sample.All(row =>
                    row[other] is [_, _, ..] and not "in"
                    && Units.FindLoosely(row[other]) is { IsTime: false }
                );

    private Unit? FromText(string text, bool isGiven)
    {
        var unit = Units.Find(text);
        if (text is "-" or "1" || Suits(unit))
        {
            return unit;
        }

        string subject = isGiven ? $"{option}={Names.Quote(text)} for" : $"the unit {Names.Quote(text)} of";
        string advice = isGiven ? "Units are spelled as m3/s, cfs, ft, mm/h and h are" : Remedy;
        bool isRainDepth = unit?.Quantity == Quantity.Length && wanted == Quantity.Speed;
        throw table.Error($"{subject} {column} {Fault(unit)}. {(isRainDepth ? DepthsAdvice : advice)}");
    }

    private Unit? FromNotes(bool isOwner)
    {
        // A letter that is lost from a title that is not known may be that of a unit.
        if (column.Holds() is null && !column.IsCalled(ColumnNames.Bed))
        {
            table.File.Intact(column.Title.Text);
        }

        bool isTime = wanted == Quantity.Time;
        string[] declared = [.. table.Notes.DeclaredUnits.Where(text => Units.Find(text)?.IsTime != !isTime)];
        if (isOwner && declared is [var only] && Units.Find(only) is not null)
        {
            return FromText(only, isGiven: false);
        }

        // A column that is called a discharge is not in feet, whatever else the notes speak of.
        var likely = wanted ?? column.Holds();
        var mentions = table.Notes.MentionedUnits(unit =>
            Suits(unit) && unit.Quantity == (likely ?? unit.Quantity)
        );
        string? mention = mentions.FirstOrDefault(each => !each.IsDistance).Unit
            ?? declared.FirstOrDefault(text => !isTime && text != "-" && Units.Find(text) is null);
        if (Conventions.CodeOf(column) is { } code)
        {
            throw Refusal($"the unit of the parameter code {code} is not known");
        }

        if (mention is not null)
        {
            throw Refusal($"it mentions {Names.Quote(mention)}, but not as the unit of a column");
        }

        if (column.Title.PossibleUnit is var (possible, isLikely))
        {
            Doubt($"{Names.Quote(possible)} may be a unit, but is not known", isLikely);
        }
        else if (mentions.FirstOrDefault().Unit is { } distance)
        {
            Doubt($"it mentions a distance in {Names.Quote(distance)}", isLikely: false);
        }

        return null;
    }

    /// <summary>The column that gives this one's unit, or its parameter code, in each row.</summary>
    private Column? ColumnOfUnits()
    {
        string name = column.Name;
        var own = table.Find($"{name} unit", $"{name} units", $"unit {name}");
        if (own is not null || wanted == Quantity.Time)
        {
            return own;
        }

        var shared = table.Find(ColumnNames.Unit);
        Column?[] nearby = [column.Next, isAlone ? shared : null];
        if (nearby.OfType<Column>().FirstOrDefault(HoldsUnits) is { } units)
        {
            return units;
        }

        if (shared?.First is { } cell)
        {
            bool isLikely = Units.Find(cell) is { } unit
                ? Suits(unit) && unit.Factor != 1
                : isAlone && cell != "-";
            Doubt($"{shared} has {Names.Quote(cell)}, which is not taken as a unit", isLikely);
            return null;
        }

        return isAlone ? Conventions.ColumnOfCodes(table) : null;
    }

    private Unit? ConvertByRow(double[] values, Column units)
    {
        Unit? first = null;
        Unit? unit = null;
        string text = units.First ?? "";
        foreach (var (n, row) in table.Rows.Index().Where(each => !double.IsNaN(values[each.Index])))
        {
            if (unit is null || (row[units] != "" && row[units] != text))
            {
                text = row[units] == "" ? text : row[units];
                unit = Units.Find(Conventions.UnitOfCode(text) ?? text);
            }

            first ??= unit;
            if (!Suits(unit) || unit!.Quantity != first!.Quantity)
            {
                string fault = Suits(unit)
                    ? "is of another kind than those above"
                    : $"{Fault(unit)}. {Remedy}";
                throw table.Error(row.Line, $"the unit {Names.Quote(text)} in {units} {fault}");
            }

            values[n] *= unit.Factor;
        }

        return first;
    }

    private bool Suits(Unit? unit) =>
        unit is not null && (wanted is null ? !unit.IsTime : unit.Quantity == wanted);

    private string Fault(Unit? unit)
    {
        string needed = wanted is { } quantity ? $", but one of {Units.Describe(quantity)} is needed" : "";
        return unit is null ? "is not known" : $"is one of {Units.Describe(unit.Quantity)}{needed}";
    }

    private InputException Refusal(string doubt) =>
        table.Error($"{doubt}, so {column} may not be in SI. {Remedy}");

    /// <summary>A unit that has lost a letter is refused, as it might be known if it were whole.</summary>
    private void Doubt(string doubt, bool isLikely)
    {
        if (isLikely || doubt.Contains(TextFile.LostLetter))
        {
            throw Refusal(doubt);
        }

        table.Warn($"{doubt}, so {column} is read as SI. Give {option}= to settle it");
    }
}
