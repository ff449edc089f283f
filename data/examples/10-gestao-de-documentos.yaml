# ISDF (2008), Annex B, example 10 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Arquivo Nacional, Brazil.
# Narrative text is a model-written summary.
functions:
  - identifier: BR/AN F1
    type: Função
    authorised_name: Gestão de Documentos do Poder Executivo Federal. Arquivo Nacional.
    parallel_names@ja: 連邦政府の文書管理。国立公文書館。
    other_names:
      - Gestão Documental
      - Gerenciamento de Documentos
      - Gestão de Arquivos
      - Administração de Documentos
    classification: 210 - Gestão de Documentos
    dates: "1958-"
    description: >-
      Definir como os órgãos federais criam, usam, avaliam e guardam seus documentos, para que o
      acesso seja rápido e seguro dentro dos limites do sigilo, as decisões tenham apoio e o governo
      gaste menos.
    history: >-
      O regimento de 1958 encarregou o Arquivo Nacional de orientar os arquivos da União, e o de
      1975 criou em Brasília a Divisão de Pré-Arquivo. Depois da modernização dos anos 1980 e da
      Constituição de 1988, a lei n. 8.159, de 1991, confiou-lhe expressamente a função. O CONARQ
      abriu em 1995 uma câmara para documentos eletrônicos e adotou em 1996 o código e a tabela de
      temporalidade das atividades-meio, revistos em 2001 e estendidos ao pessoal militar em 2004.
      Desde 2003 o trabalho forma um sistema, o SIGA; em 2006 começaram a ser preparados
      instrumentos para o ensino superior federal.
    legislation:
      - Decreto n. 44.862, de 21 de novembro de 1958 (Regimento do Arquivo Nacional)
      - >-
        Ministério da Justiça. Portaria n. 600-B, de 15 de outubro de 1975 (Regimento Interno do
        Arquivo Nacional)
      - Constituição da República Federativa do Brasil, 1988
      - Lei n. 8.159, de 8 de janeiro de 1991 (política nacional de arquivos)
      # This entry and the next six are translated back from the Japanese edition.
      - CONARQ. Resolução n. 1, de 18 de outubro de 1995 (classificação de arquivos correntes)
      - CONARQ. Resolução n. 2, de 18 de outubro de 1995 (transferência e recolhimento de acervos)
      - CONARQ. Resolução n. 3, de 26 de dezembro de 1995 (programa de assistência técnica)
      - CONARQ. Resolução n. 5, de 30 de setembro de 1996 (editais de eliminação)
      - Arquivo Nacional. Instrução Normativa n. 1, de 18 de abril de 1997 (entrada de acervos)
      - CONARQ. Resolução n. 7, de 20 de maio de 1997 (procedimentos de eliminação)
      - >-
        CONARQ. Resolução n. 14, de 24 de outubro de 2001 (revisão da Resolução n. 4, de 28 de março
        de 1996)
      - Decreto n. 4.073, de 3 de janeiro de 2002 (regulamento da Lei n. 8.159)
      - CONARQ. Resolução n. 19, de 28 de outubro de 2003 (acervos de empresas desestatizadas)
      - Decreto n. 4.915, de 12 de dezembro de 2003 (SIGA)
      - CONARQ. Resolução n. 20, de 16 de julho de 2004 (documentos digitais)
      - CONARQ. Resolução n. 21, de 4 de agosto de 2004 (subclasse 080, Pessoal Militar)
      - CONARQ. Resolução n. 22, de 30 de junho de 2005 (avaliação em instituições de saúde)
      - Regimento Interno do Arquivo Nacional (em tramitação)
    institution:
      - BR/AN
      - Arquivo Nacional (Brasil)
    rules:
      - >-
        Código de Classificação de Documentos de Arquivo do Arquivo Nacional: Classes Relativas às
        Atividades-Fim. Rio de Janeiro, [1991?]
      - >-
        Conselho Internacional de Arquivos. ISDF: Norma internacional para descrição de funções. Rio
        de Janeiro: Arquivo Nacional, 2008
    status: Preliminar
    level_of_detail: Integral
    maintenance_dates:
      - "Criação: 3/4/2007"
      - "Revisão: 22/10/2007"
    language: Português
    sources:
      - Lei n. 8.159, de 8 de janeiro de 1991 (política nacional de arquivos)
      - Arquivo Nacional. Manual do servidor do Arquivo Nacional (acesso em 22 out. 2007)
      - Arquivo Nacional. Dicionário Brasileiro de Terminologia Arquivística. Rio de Janeiro, 2005
      - >-
        Conselho Internacional de Arquivos. ISDF: Norma internacional para descrição de funções. Rio
        de Janeiro: Arquivo Nacional, 2008
      - "Paes, Marilena Leite. Arquivo: teoria e prática. Rio de Janeiro: FGV, 2004"
    maintenance_notes: >-
      Redação: Arquivo Nacional, Brasil.
    relationships:
      - relation: Hierárquico
        target_name: Orientação técnica
        target_type: Atividade
        description: >-
          Ajuda a preparar e a aplicar instrumentos de classificação e de temporalidade, seja qual
          for o suporte.
        dates: "1958-"
      - relation: performed by
        target_name: Arquivo Nacional (Brasil)
        target_type: Corporate body
        description: >-
          Põe em prática a política arquivística do país e assessora a administração federal.
        dates: "1958-"
      - relation: related resource
        target_name: >-
          Conselho Nacional de Arquivos (Brasil). Classificação, temporalidade e destinação de
          documentos de arquivo relativos às atividades-meio da Administração Pública. Rio de
          Janeiro: Arquivo Nacional, 2001
        target_type: Publication
        description: >-
          Obra de referência para classificar documentos e decidir por quanto tempo guardá-los.
        dates: "2001-"
      - relation: related resource
        target_name: >-
          Sistema de Gestão de Documentos de Arquivo da Administração Pública Federal – SIGA
        target_type: System
        description: >-
          Articula o trabalho dos órgãos federais sob a direção do Arquivo Nacional.
        # Slip kept: the decree that set up SIGA dates from 2003.
        dates: "2002-"
