# See docs/evolution.md. OpenEvolve runs the code that the model writes.
max_iterations: 200
checkpoint_interval: 10
diff_based_evolution: true

llm:
  # Any server that speaks OpenAI's chat protocol. The key is read from OPENAI_API_KEY.
  api_base: http://127.0.0.1:8000/v1
  models:
    - name: your-model
      weight: 1.0
  timeout: 300

prompt:
  system_message: >
    You improve a recipe for a non-convex search that bounds the matrix multiplication exponent.
    Each recipe starts from the best point found so far, and a lower certified omega scores higher.
    A recipe is a list of stages. A stage first changes the point, by any of: axes ("swap" or
    "none", to break the axis symmetry), words ("plain", to break the palindromes), prune (drop
    blocks lighter than this), sharing ("parent" or "none", for nodes heavier than least_mass),
    revive (add this to every region weight) and perturb (noise on the logits). It then takes
    `steps` steps of `method` ("lbfgs", "adam" or "balance") at `temperature`, an entropy bonus on
    the region weights that must end at 0. `rho` smooths the minima, and their multipliers move
    every `refresh` steps. L-BFGS reads history, step_limit and region_curvature. End with a
    "balance" stage. Any other key is an error.

database:
  population_size: 60
  num_islands: 2

evaluator:
  timeout: 900
  cascade_evaluation: false
  parallel_evaluations: 1
