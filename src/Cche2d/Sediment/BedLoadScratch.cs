namespace Cche2d.Sediment;

/// <summary>What <see cref="Exner"/> works in. The sizes of a graded bed use it one after another.</summary>
internal sealed class BedLoadScratch(FieldPool pool)
{
    /// <summary>By ξ face (m³/s of solids).</summary>
    public readonly Field XiFlux = pool.Temporary(Phase.BedLoad);

    /// <summary>By η face (m³/s of solids).</summary>
    public readonly Field EtaFlux = pool.Temporary(Phase.BedLoad);

    /// <summary>The net inflow through the boundaries, by node (m³/s of solids).</summary>
    public readonly Field BoundaryInflow = pool.Temporary(Phase.BedLoad);

    /// <summary>The share of each node's outflow that can be supplied.</summary>
    public readonly Field Supplied = pool.Temporary(Phase.BedLoad);

    /// <summary>The same share in the next round.</summary>
    public readonly Field NextSupplied = pool.Temporary(Phase.BedLoad);
}
