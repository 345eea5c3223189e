using Cche2d.Meshes;

namespace Cche2d.Flow.State;

/// <summary>The flow through one family of edges.</summary>
internal sealed class EdgeFlow(Edges edges, FieldPool pool, Field flux, Field rhieChow, Field startRhieChow)
{
    public readonly Edges Edges = edges;
    public readonly Field Flux = flux;
    public readonly Field RhieChow = rhieChow;
    public readonly Field StartRhieChow = startRhieChow;

    /// <summary>The recent discharge (m³/s), which the next step extrapolates.</summary>
    public readonly Field PastFlux = pool.Allocate();

    /// <summary>
    /// The depth on which the surface difference across the edge acts (m); 0 marks a closed edge.
    /// </summary>
    public readonly Field Opening = pool.Scratch();

    /// <summary>Provisional normal velocity times edge length (m²/s).</summary>
    public readonly Field Swept = pool.Temporary(Phase.EdgeFluxes);

    /// <summary>
    /// The volume that a unit difference of surface correction drives through the edge (m²).
    /// </summary>
    public readonly Field Link = pool.Temporary(Phase.EdgeFluxes | Phase.SurfaceSolve | Phase.Correction);
}
