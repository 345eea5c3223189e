namespace Cche2d.Flow.Boundaries;

/// <summary>The wet part of an opening, as the cells just inside see it.</summary>
/// <param name="Outflow">m³/s.</param>
/// <param name="Width">m.</param>
/// <param name="Area">Of the cross-section (m²).</param>
/// <param name="Admittance">
/// How much the outflow would fall, within the step, if the level rose (m²/s).
/// </param>
internal readonly record struct Section(double Outflow, double Width, double Area, double Admittance)
{
    public double Depth => Area / (Width + Tiny);

    /// <summary>m³/s.</summary>
    public double CriticalOutflow(double gravity) => Area * Math.Sqrt(gravity * Depth);
}
