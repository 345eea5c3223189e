namespace Cche2d.Processes;

/// <summary>A flow into the mesh that users can read by name. Gauges of one name add up.</summary>
/// <param name="Kind">What it is called in the BMI, such as "boundary".</param>
/// <param name="Discharge">Now (m³/s).</param>
/// <param name="Volume">Since the start (m³).</param>
/// <param name="Reset">Starts the volume from 0.</param>
internal sealed record Gauge(
    string Kind,
    string Name,
    Func<double> Discharge,
    Func<double> Volume,
    Action Reset
);
