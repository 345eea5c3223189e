name: Tools
description: Installs the .NET SDK, the local .NET tools and Python.
inputs:
  python:
    description: The version of Python.
    default: "3.x"
runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v5
      with:
        dotnet-version: 10.0.x
    - uses: actions/setup-python@v6
      with:
        python-version: ${{ inputs.python }}
    - run: dotnet tool restore
      shell: bash
