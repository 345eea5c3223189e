namespace Cche2d.Sediment.Banks;

/// <summary>A value at each corner of a vector of cells.</summary>
internal readonly record struct Corners(Wide SouthWest, Wide SouthEast, Wide NorthWest, Wide NorthEast)
{
    public Wide Mean
    {
        [MethodImpl(AggressiveInlining)]
        get => 0.25 * ((SouthWest + NorthEast) + (SouthEast + NorthWest));
    }

    public Wide Largest
    {
        [MethodImpl(AggressiveInlining)]
        get => Max(Max(SouthWest, SouthEast), Max(NorthWest, NorthEast));
    }

    public Sides Rises
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            new(SouthEast - SouthWest, NorthEast - NorthWest, NorthWest - SouthWest, NorthEast - SouthEast);
    }
}

/// <summary>A rise or a move along each side of a vector of cells; positive to the east or the north.</summary>
internal readonly record struct Sides(Wide South, Wide North, Wide West, Wide East)
{
    public Wide LargestSize
    {
        [MethodImpl(AggressiveInlining)]
        get => Max(Max(Abs(South), Abs(North)), Max(Abs(West), Abs(East)));
    }

    /// <summary>What these moves bring to each corner, less what they take.</summary>
    public Corners Gains
    {
        [MethodImpl(AggressiveInlining)]
        get => new(-South - West, South - East, West - North, North + East);
    }

    /// <summary>What they take from each.</summary>
    public Corners Losses
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            new(
                Positive(South) + Positive(West),
                Positive(-South) + Positive(East),
                Positive(North) + Positive(-West),
                Positive(-North) + Positive(-East)
            );
    }

    /// <summary>Each move times the factor of the corner that it leaves.</summary>
    [MethodImpl(AggressiveInlining)]
    public Sides ScaledBySource(Corners factors) =>
        new(
            South * Select(South > 0, factors.SouthWest, factors.SouthEast),
            North * Select(North > 0, factors.NorthWest, factors.NorthEast),
            West * Select(West > 0, factors.SouthWest, factors.NorthWest),
            East * Select(East > 0, factors.SouthEast, factors.NorthEast)
        );
}
