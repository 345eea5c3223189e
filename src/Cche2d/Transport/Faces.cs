using Cche2d.Meshes;

namespace Cche2d.Transport;

/// <summary>One family of faces of the nodes' control volumes. Face k lies between nodes k and k + Step.</summary>
internal sealed class Faces(Edges edges, Field flux, Field diffusion, Field deferred)
{
    /// <summary>The edges that join those nodes.</summary>
    public readonly Edges Edges = edges;

    public readonly nint Step = edges.Along;

    /// <summary>Discharge towards node k + Step (m³/s).</summary>
    public readonly Field Flux = flux;

    /// <summary>Diffusive transport per unit difference between the two nodes (m³/s).</summary>
    public readonly Field Diffusion = diffusion;

    /// <summary>The transport of one quantity that the matrix leaves out.</summary>
    public readonly Field Deferred = deferred;
}
