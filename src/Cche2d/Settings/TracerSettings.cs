using Cche2d.Meshes;
using Cche2d.Scalars;

namespace Cche2d.Settings;

internal sealed record TracerSettings(TracerOptions Options, MeshValues? Initial)
{
    public static TracerSettings? Read(
        Setting tracer,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays
    )
    {
        if (tracer.IsEmpty)
        {
            return null;
        }

        tracer.AllowKeys("initial", "decay", "diffusivity");
        return new(
            new TracerOptions(
                tracer["decay"]
                    .OptionalNumber("a rate from 0 to 1000, in 1/s", rate => rate is >= 0 and <= 1e3) ?? 0,
                ReadDiffusivity(tracer)
            ),
            tracer["initial"].IsEmpty
                ? null
                : MeshValues.Read(tracer["initial"], mesh, arrays, Location.Nodes)
        );
    }

    public static double? ReadDiffusivity(Setting owner) =>
        owner["diffusivity"].OptionalNumber("from 0 to 1e5 m²/s", value => value is >= 0 and <= 1e5);
}
