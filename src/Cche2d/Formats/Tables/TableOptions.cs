namespace Cche2d.Formats.Tables;

/// <summary>What settles a table that is ambiguous. Null leaves it to the file.</summary>
/// <param name="Column">The value column's name, or its number from 1.</param>
/// <param name="SkipsMissing">Whether rows without a value are left out, with a warning, or refused.</param>
internal sealed record TableOptions(
    char? DecimalMark = null,
    bool? DayFirst = null,
    string? Column = null,
    string? Unit = null,
    string? TimeUnit = null,
    bool SkipsMissing = false
);
