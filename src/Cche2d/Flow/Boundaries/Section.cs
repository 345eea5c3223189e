namespace Cche2d.Flow.Boundaries;

/// <summary>The wet part of an opening, as the cells just inside see it.</summary>
/// <param name="Outflow">m³/s.</param>
/// <param name="Area">Of the cross-section (m²).</param>
/// <param name="CriticalMoment">∫ h^(3/2) across it.</param>
/// <param name="Admittance">
/// How much the outflow would fall, within the step, if the level rose (m²/s).
/// </param>
internal readonly record struct Section(double Outflow, double Area, double CriticalMoment, double Admittance)
{
    /// <summary>
    /// Of the rectangle with the same area and critical flow (m). Area over wet width would jump when a bank
    /// is flooded.
    /// </summary>
    public double Depth => Math.Pow(CriticalMoment / (Area + Tiny), 2);

    /// <summary>Of that rectangle (m).</summary>
    public double Width => Area / (Depth + Tiny);

    /// <summary>m³/s.</summary>
    public double CriticalOutflow(double gravity) => Math.Sqrt(gravity) * CriticalMoment;
}
