"""Read GraphWalker's test models, in JSON (`json_models`) and as drawn in yEd (`yed`).

Both give their vertices, edges and starts to `model`, which knows what GraphWalker does with them.
"""
