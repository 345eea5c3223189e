using Cche2d.Flow.Boundaries;
using Cche2d.Forcings;

namespace Cche2d.Flow.MassBalance;

/// <summary>
/// A discharge (m³/s) that is shared among some cells by their area. A negative one is a sink.
/// </summary>
internal sealed class Source(string name, nint[] cells, double area, Forcing forcing)
{
    /// <summary>The net volume that has really entered so far (m³).</summary>
    public CompensatedSum Volume;

    /// <summary>What really entered in the last step (m³/s).</summary>
    public double Discharge;

    public string Name => name;

    public nint[] Cells => cells;

    /// <summary>m².</summary>
    public double Area => area;

    public Forcing Forcing { get; set; } = forcing;

    /// <summary>By <see cref="Load"/>; null for clean water.</summary>
    public Forcing?[] Loads { get; } = new Forcing?[Enum.GetValues<Load>().Length];

    /// <summary>What the present step asks for, over the area (m/s).</summary>
    public double Rate { get; set; }
}
